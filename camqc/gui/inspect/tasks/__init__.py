"""These drive `camqc.bench` off the window's thread. A task knows no view: it signals."""
