"""Cuts Inter down to the shipped fonts: python make_fonts.py FOLDER_WITH_INTER_OTFS (needs fonttools).

Dear ImGui applies no OpenType features, so the tabular digits and signs are made the default ones here.
"""

import sys
from pathlib import Path

from fontTools import subset
from fontTools.ttLib import TTFont

BLOCKS = "20-24F,2B0-3FF,400-4FF,1D00-1DBF,1E00-1EFF,2000-20BF,2100-23FF,25A0-25FF,2713,2717,2C7C"

for weight in ("Regular", "SemiBold"):
    font = TTFont(Path(sys.argv[1]) / f"Inter-{weight}.otf")
    features = font["GSUB"].table
    tabular = {}
    for record in features.FeatureList.FeatureRecord:
        if record.FeatureTag == "tnum":
            for index in record.Feature.LookupListIndex:
                for table in features.LookupList.Lookup[index].SubTable:
                    tabular |= getattr(table, "ExtSubTable", table).mapping
    for table in font["cmap"].tables:
        for code in map(ord, "0123456789+−"):
            if code in table.cmap:
                table.cmap[code] = tabular.get(table.cmap[code], table.cmap[code])
    # In the semibold weight the tabular widths differ by a hair.
    names, widths = font.getBestCmap(), font["hmtx"]
    for code in map(ord, "123456789\u2007"):
        widths[names[code]] = widths[names[ord("0")]][0], widths[names[code]][1]
    cutter = subset.Subsetter(subset.Options(layout_features=[], name_IDs=["*"], notdef_outline=True))
    cutter.populate(unicodes=subset.parse_unicodes(BLOCKS))
    cutter.subset(font)
    font.save(Path(__file__).with_name(f"Inter-{weight}.otf"))
