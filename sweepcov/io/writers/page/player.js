const MILLISECONDS_A_LAP = 20000;

/** Play, pause and a slider, over the longest lap. */
function addPlayer(horizon, timeText, onTime) {
  const [button, slider, clock] = ["play", "time", "clock"].map((id) => document.getElementById(id));
  let [share, frame, before] = [0, null, 0];

  function show() {
    slider.value = share * slider.max;
    clock.textContent = timeText(share * horizon);
    slider.setAttribute("aria-valuetext", clock.textContent);
    onTime(share * horizon);
  }

  function advance(now) {
    share = (share + Math.max(now - before, 0) / MILLISECONDS_A_LAP) % 1;
    before = now;
    show();
    frame = requestAnimationFrame(advance);
  }

  button.addEventListener("click", () => {
    cancelAnimationFrame(frame);
    before = performance.now();
    frame = frame === null ? requestAnimationFrame(advance) : null;
    button.textContent = frame === null ? "Play" : "Pause";
  });
  slider.addEventListener("input", () => {
    share = slider.value / slider.max;
    show();
  });
  show();
}
