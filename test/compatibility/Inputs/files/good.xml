<note id="1"><to>north</to><body>Hello</body></note>
