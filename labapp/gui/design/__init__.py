"""Design: protocols, specimens and structures in forms beside their text, and earthquakes."""
