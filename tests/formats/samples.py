"""One small spectrum, in the layout of each family."""

from pathlib import Path

HZ = [100e6, 101e6, 102e6, 103e6, 104e6, 105e6]
LEVELS = [-70.5, -62.25, -20.125, -58.75, -69.5, -71.25]


def rows(form: str) -> str:
    """The spectrum, one line a point. `form` may use hz, mhz, level, lower (3 dB down) and index."""
    points = enumerate(zip(HZ, LEVELS, strict=True))
    return "".join(
        form.format(index=index, hz=round(hz), mhz=hz / 1e6, level=level, lower=level - 3) + "\n"
        for index, (hz, level) in points
    )


_RS = "Type;FSV-7;\nMode;ANALYZER;\nStart;100000000.000000;Hz\nStop;105000000.000000;Hz\nRBW;3000000.000000;Hz\n"
_RS_TRACE = "x-Unit;Hz;\ny-Unit;dBµV;\nTrace;1;\nTrace Mode;MAXHOLD;\nDetector;AUTOPEAK;\nValues;6;\n"
_ANRITSU = "<ANRITSU>\nMODEL,MS2720T\n# Begin TRACE A Setup\nUNITS,0.000000\nRBW,3.000000\nDETECTION,0.000000\n"
_ANRITSU += "UI_DATA_POINTS,6.000000\nZERO_SPAN_RBW,0.3\n# Setup Done\n# Begin TRACE B Setup\nRBW,0.1\n# Setup Done\n"
_TEKTRONIX = "Spectrum 1,1/2/2026 10:00:00\n[Parameters]\nResolution Bandwidth,3,MHz\n[Trace Parameters]\n"

#: name -> the file, and the unit, RBW and detector that it states.
EXPORTS = {
    "x-series": (
        "AllTrace\nSwept SA\nA.30.01,N9010B\n507 B25 ,01\nNumber of Points,6\nStart Frequency,100000000\n"
        "Stop Frequency,105000000\nAverage Type,Power(RMS)\nRBW,3000000\nTrace Type,Clearwrite,Clearwrite\n"
        "Detector,Normal,Average\nTrace Name,Trace1,Trace2\nX Axis Units,Hz\nY Axis Units,dBm\nDATA\n"
        + rows("{hz},-1000,{level}"),
        ("dBm", 3e6, "rms"),
    ),
    "esa": (
        "#41234 01/02/26   10:00:00,C:\\T1.CSV\nModel:   ,E4402B\nCenter Frequency:  ,102500000,Hz\n"
        "Span:   ,5000000,Hz\nResolution Bandwidth:  ,3000000,Hz\nNum Points:  ,0006\n\n\n"
        ",Trace 1,Trace 2\nHz,dBm,dBm\n" + rows("{hz}.000, {level:.5e}, -2.14748e+03"),
        ("dBm", 3e6, None),
    ),
    "agilent-handheld": (
        "Start Freq\0,100000000.0\0,Stop Freq\0,105000000.0\0\nVBW\0,1000.0\0,MAN\0,RBW\0,3000000.0\0,AUTO\0\n\0\n"
        "Marker,Frequency,Amplitude\n1,102000000,-20.1\n2,101000000,-62.2\n\nTrace Data:(Unit:dBuV)\0\n"
        "Frequency(Hz)\0,Trace1(VIEW)\0,\0\n" + rows("{hz}.0\0,{level}\0,\0"),
        ("dBµV", 3e6, None),
    ),
    "fieldfox": (
        "! FILETYPE CSV\n! MODEL N9917B\n! DATA Freq,SA Blank,SA Average\n! FREQ UNIT MHz\n! DATA UNIT dBm\nBEGIN\n"
        + rows("{mhz},0,{level}")
        + "END\n",
        ("dBm", None, None),
    ),
    "rs": (
        _RS + _RS_TRACE + rows("{hz};{level};{lower}") + "Trace;2;\nTrace Mode;BLANK;\nWindow;2;Markers\n1;102;-20\n",
        ("dBµV", 3e6, "peak"),
    ),
    "rs-decimal-comma": ((_RS + _RS_TRACE + rows("{hz}.0;{level};")).replace(".", ","), ("dBµV", 3e6, "peak")),
    "rs-handheld": (
        "Name,Sweep,\nInstrument Mode,Spectrum,\nRBW,3000000,Hz\nTrace Detector,Auto Peak,\n\nMarker,X,Y\n1,102,-20\n"
        "2,101,-62\n\nFrequency [Hz],Minimum [dBm],Maximum [dBm],\n" + rows("{hz},{lower},{level},"),
        ("dBm", 3e6, "peak"),
    ),
    "rs-handheld-tabs": (
        "RBW\t3\tMHz\nTrace Detector\tRMS\n\nFreq. [Hz]\tMagnitude [dBm]\n" + rows("{hz}\t{level}").replace(".", ","),
        ("dBm", 3e6, "rms"),
    ),
    "anritsu": (
        _ANRITSU + "# Begin TRACE A Data\n" + rows("P_{index},{level} , {mhz:f} ,MHz") + "\n# Data Done\n",
        ("dBm", 3e6, "peak"),
    ),
    "anritsu-spa": (
        _ANRITSU.replace(",", "=") + "# Begin TRACE A Data\n" + rows("P_{index}={level} , {mhz:f} MHz") + "# Data Done",
        ("dBm", 3e6, "peak"),
    ),
    "rigol": ("Trace1,\nFreq,,Amp,,\n" + rows("{hz:>14},Hz,{level:>12}, dBm,"), ("dBm", None, None)),
    "siglent": (
        "Machine Module,SSA3032X,1.2\nY Axis Unit,dBm\nNumber of Points,6\nStart Frequency,+1.0E+08\n"
        "Stop Frequency,+1.05E+08\nRBW,3000000.000000,Auto\nMarker,1,2\nTrace Name,Trace A\nTrace Type,Blank\n"
        "Trace Name,Trace B\nTrace Type,Max Hold\nTrace Detector,Sample\nTrace Data\n"
        + rows("{hz},{level}")
        + "Trace Name,Trace C\nTrace Type,Blank\n",
        ("dBm", 3e6, "sample"),
    ),
    "siglent-side-by-side": (
        "Y Axis Unit,dBm\nNumber of Points,6\nRBW,3000000,Auto\nTrace Name,Trace A,Trace Name,Trace B\n"
        "Trace Type,Blank,Trace Type,Clear Write\nTrace Detector,Sample,Trace Detector,Pos Peak\n"
        "Trace Data,,Trace Data\n" + rows("{hz},{lower},{hz},{level}"),
        ("dBm", 3e6, "peak"),
    ),
    "tektronix-spectrum": (
        _TEKTRONIX + "Trace Description,Trace 1,\nDetection,PlusPeak,\n[Traces]\n[Trace]\nTrace 1,,dBm,0,1\n"
        "NumberPoints,6\nXStart,100000000,Hz\nXStop,105000000,Hz\n" + rows("{level},{hz}"),
        ("dBm", 3e6, "peak"),
    ),
    "tektronix-levels-alone": (
        _TEKTRONIX
        + "[Traces]\n[Trace]\nTrace 1,,dBm,0,1\nNumberPoints,6\nXStart,100,MHz\nXStop,105,MHz\n"
        + rows("{level}"),
        ("dBm", 3e6, None),
    ),
    "tektronix-emi": (
        _TEKTRONIX + "Trace Description,Scan1 CISPR QP,\n[Results]\n1,A,102000000,Hz\n2,A,101000000,Hz\n[Traces]\n"
        "[Trace]\nScan1 ,,dBuV/m,0,1\nNumberPoints,6\nXUnits,Hz\n" + rows("{hz},{level}"),
        ("dBµV/m", 3e6, "quasi-peak"),
    ),
    "plain": ("Frequency (MHz),Peak (dBuV),Limit (dBuV)\n" + rows("{mhz},{level},66"), ("dBµV", None, "peak")),
    "plain-japanese": (
        "測定結果\nＲＢＷ：３ＭＨｚ\n周波数［ＭＨｚ］，尖頭値［ｄＢμＶ］\n" + rows("{mhz}，{level}").replace("-", "−"),
        ("dBµV", 3e6, "peak"),
    ),
    "plain-spaces": ("# RBW = 3 MHz\n# freq_mhz level_dbm\n" + rows("  {mhz}   {level}"), ("dBm", 3e6, None)),
    "plain-units-in-cells": (rows("{mhz} MHz\t{level} dBm"), ("dBm", None, None)),
}

LOSS = "Frequency [MHz],Loss [dB]\n30,0.5\n100,1.25\n1000,3.5\n4000,8\n"
TOUCHSTONE = "! a 6 dB pad, then 20 dB\n# MHz S MA R 50\n100 0.1 0 0.5 -90 0.4 0 0.2 0\n200 0.1 0 0.1 180 0.4 0 0.2 0\n"


def saved(folder: Path, text: str | bytes, name: str = "file.csv", encoding: str = "utf-8") -> Path:
    path = folder / name
    path.write_bytes(text if isinstance(text, bytes) else text.encode(encoding))
    return path
