<catalog xmlns="urn:oasis:names:tc:entity:xmlns:xml:catalog"><uri name="urn:example:note" uri="note-1.xsd"/></catalog>
