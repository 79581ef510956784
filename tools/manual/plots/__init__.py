"""The plots of the models' pages. The sketches beside them are SVG files, which are edited directly."""
