"""Drawing on paper and into pictures. This is the only code outside the window that uses Qt."""
