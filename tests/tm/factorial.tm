* Reads a number, and prints its factorial.
0: IN   0,0,0    n
1: LDC  1,1(0)   the product
2: JLE  0,3(7)   done
3: MUL  1,1,0
4: LDA  0,-1(0)
5: LDA  7,-4(7)  again
6: OUT  1,0,0
7: HALT 0,0,0
