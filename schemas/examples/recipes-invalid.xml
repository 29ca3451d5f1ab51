<?xml version="1.0" encoding="UTF-8"?>
<!DOCTYPE recipes SYSTEM "recipes.dtd">
<!-- Two faults: a unit that the DTD does not list, and a reference to a recipe that is missing. -->
<recipes>
  <recipe id="crumble" course="sweet">
    <title>Blackberry crumble</title>
    <ingredient amount="1" unit="lb">blackberries</ingredient>
    <step>Cover the fruit with <see recipe="topping"/> and bake for half an hour.</step>
  </recipe>
</recipes>
