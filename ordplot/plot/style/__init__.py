"""This package sets the look of a figure: its theme, colours, fonts and legends."""
