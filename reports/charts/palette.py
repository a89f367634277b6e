"""Colours. Those with a meaning differ in lightness, for grey printers and colour blindness."""

CLASS_COLOURS = {"poor": "#dfe3e8", "fair": "#e9b534", "good": "#1f8578", "great": "#172f6e"}
CLASS_MARKERS = {"poor": "o", "fair": "s", "good": "D", "great": "*"}
NO_CLASS = "#ffffff"

INK = "#1c2530"
MUTED = "#5b6673"
GRID = "#e1e5ea"
PRIMARY = "#1d4f8f"
PALE = "#a9c4e2"
ACCENT = "#c8551b"
# Okabe and Ito's, with a dash or marker each so that colour is never the only cue.
SERIES = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#1c2530")
DASHES = ("-", "--", "-.", ":")
RAMP = ("#e3edf7", "#b5cfe8", "#7aa9d4", "#427fba", "#1d4f8f", "#0d2750")
