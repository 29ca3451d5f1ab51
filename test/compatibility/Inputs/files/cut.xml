<note><to></note>
