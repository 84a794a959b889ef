"""Each plot and the drawing of the cam, described once and without Qt. The window and the PDF draw them."""
