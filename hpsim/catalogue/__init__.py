"""The kinds of product data that a setting can name or spell out: soils, hoses, brines and so on."""
