0: LD 6,0(0)
1: ST 6,0(6)
2: LD 1,0(6)
3: OUT 1,0,0
4: LD 1,1(6)  one past the end
