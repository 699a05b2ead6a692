"""315 MHz specified low-power radio: tyre-pressure monitors and keyless entry (告示第88号 別表第二十二 第一)."""
