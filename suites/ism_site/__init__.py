"""Test sites and measuring equipment for ISM equipment (高周波利用設備の測定方法 第三, 第四)."""
