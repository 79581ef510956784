"""Design of a lake collector (Svensson and Sörman 1988): working point, size, ice growth and ice from measurements."""
