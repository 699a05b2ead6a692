"""Digital TV gap fillers (証明規則 第2条第1項第57号の2)."""
