"""POIs on one path: the paper's problem and its methods, and this project's exact solver."""
