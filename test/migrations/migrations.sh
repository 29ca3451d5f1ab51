# shellcheck shell=bash
# Checks the identity with some more templates, from the tree expression $old to that in $new.

stylesheet() {
  cat >t.xsl <<END
<x:stylesheet version="1.0" xmlns:x="http://www.w3.org/1999/XSL/Transform">
<x:template match="@*|node()" priority="-1"><x:copy><x:apply-templates select="@*|node()"/></x:copy></x:template>
$1
</x:stylesheet>
END
}

# answers STATUS TEMPLATES leaves what was printed in the file `answer`.
answers() {
  local status=0
  stylesheet "$2"
  echo "start ${old:?}" >old.rtg
  echo "start ${new:?}" >new.rtg
  hedgec check t.xsl --from old.rtg --to new.rtg --witnesses=w >answer || status=$?
  [[ $status == "$1" ]] || { echo "wanted status $1, got $status for $2" && cat answer && return 1; }
}

proves() { answers 0 "$1"; }
fails() { answers 1 "$1"; }
undecided() { answers 4 "$1"; }
