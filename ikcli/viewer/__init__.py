"""The robot in a browser, served by viser."""
