"""Small files in every format that is read, all holding the same three boxes."""

import io
import zipfile

import numpy as np

from tracking.formats.hints import Hints
from tracking.formats.reading import Hinted, read_tracks

BOXES = [[1, 1, 10.5, 20, 30, 40], [1, 2, -5, 60.25, 12, 14], [2, 1, 12, 21, 30, 40]]
MOT = "1,1,10.5,20,30,40,1,-1,-1,-1\n1,2,-5,60.25,12,14,1,-1,-1,-1\n2,1,12,21,30,40,1,-1,-1,-1\n"
TIDY = """frame,time_s,id,x,y,width,height,state,group,arena
1,0,1,25.5,40,30,40,observed,,
1,0,2,1,67.25,12,14,merged,3,1
2,0.04,1,27,41,30,40,edited,,
"""
DEEPLABCUT = """scorer,net,net,net,net,net,net,net,net,net,net,net,net
individuals,Zoë,Zoë,Zoë,Zoë,Zoë,Zoë,pup,pup,pup,pup,pup,pup
bodyparts,nose,nose,nose,tail,tail,tail,nose,nose,nose,tail,tail,tail
coords,x,y,likelihood,x,y,likelihood,x,y,likelihood,x,y,likelihood
0,10.5,60,0.9,40.5,20,0.7,-5,60.25,1,7,74.25,1
1,12,21,0.9,42,61,0.9,,,,,,
"""
CVML = """<?xml version="1.0" encoding="utf-8"?>
<dataset>
<frame number="0"><objectlist>
<object id="1"><box h="40" w="30" xc="25.5" yc="40"/></object>
<object id="2"><box h="14" w="12" xc="1" yc="67.25"/></object>
</objectlist><grouplist><group id="0"><box h="90" w="90" xc="9" yc="9"/></group></grouplist></frame>
<frame number="1"><objectlist><object id="1"><box h="40" w="30" xc="27" yc="41"/></object></objectlist>
</frame>
</dataset>
"""
CVAT = """<?xml version="1.0" encoding="utf-8"?>
<annotations><meta><original_size><width>160</width><height>120</height></original_size></meta>
<track id="1" label="piéton">
<box frame="0" outside="0" xtl="10.5" ytl="20" xbr="40.5" ybr="60"/>
<box frame="1" outside="0" xtl="12" ytl="21" xbr="42" ybr="61"/>
</track>
<track id="2" label="dog">
<box frame="0" outside="0" xtl="-5" ytl="60.25" xbr="7" ybr="74.25"/>
<box frame="1" outside="1" xtl="-5" ytl="60.25" xbr="7" ybr="74.25"/>
</track>
</annotations>
"""
TABLES = {"mot": MOT, "csv": TIDY, "deeplabcut": DEEPLABCUT}
ALL = TABLES | {"cvml": CVML, "cvat-xml": CVAT}


def read(content, video=None, **hints):
    file = io.BytesIO(content.encode() if isinstance(content, str) else content)
    return read_tracks(Hinted(file, Hints(**hints)), "upload", video=video)


def rows_of(tracks):
    return np.column_stack([tracks.frame, tracks.id, tracks.box]).tolist()


def zipped(files):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return buffer.getvalue()
