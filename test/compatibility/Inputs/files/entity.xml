<!DOCTYPE note [<!ENTITY body SYSTEM "body.txt">]>
<note><to/><body>&body;</body></note>
