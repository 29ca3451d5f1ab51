<note id="x">
<to>north</to>
<to>north</to>
<cc/>
</note>
