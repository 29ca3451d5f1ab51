<!-- The list 1, 0: the term cons(s(zero), cons(zero, nil)). -->
<cons><s><zero/></s><cons><zero/><nil/></cons></cons>
