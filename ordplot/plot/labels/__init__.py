"""This package writes names on a panel so that none overlaps another.

Layers hand their labels (`label`) to the panel's `placer`, which waits until the panel's size is
known. It then maps what is already drawn (`scene`), lists the places that each label might take
(`candidates`), prices them (`costs`), and decides which labels to show (`editing`) and in which
of their places (`search`).

Lengths are in points of 1/72 inch. A label's anchor is the place that it names. A leader is the
thin line that joins a label to its anchor when the two are too far apart to be read together.
"""
