"""The blind pair comparison: `build` makes the test, `files` stores it, `scoring` scales the choices."""
