<?xml version="1.0" encoding="UTF-8"?>
<!DOCTYPE recipes SYSTEM "recipes.dtd">
<recipes>
  <recipe id="crumble" course="sweet" serves="4">
    <title>Blackberry crumble</title>
    <ingredient amount="500" unit="g">blackberries</ingredient>
    <step>Cover the fruit with <see recipe="topping"/> and bake for half an hour.</step>
  </recipe>
  <recipe id="topping" course="sweet">
    <title>Crumble topping</title>
    <ingredient amount="200" unit="g">flour</ingredient>
    <ingredient amount="100" unit="g">butter</ingredient>
    <ingredient amount="80" unit="g">sugar</ingredient>
    <step>Rub everything together.</step>
  </recipe>
</recipes>
