"""Equipment that uses high-frequency energy other than for communication (通信設備以外の高周波利用設備)."""
