"""TD-LTE land mobile stations in the 3.5 GHz band (証明規則 第2条第1項第11号の21)."""
