* Any order, the later line wins, and the textbook simulator has odd ways with numbers.
3: OUT 0,0,0
1:	out 0 , 0 , 0 -> a comment
0: LDC 0,99(0)
0: LDC 0,--3,0
2: LDA 0,2+1-10(0
4: HALTED 0,0,0
5: OUT 0,0,0
