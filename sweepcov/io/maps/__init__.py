"""Map files to points and lines; joining lines, and projecting points onto them."""
