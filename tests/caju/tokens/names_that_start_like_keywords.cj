numero cada, se_, senao2, ee, outro, Fim, paracada, fimDaLista.
-> vazio principal() inicio
  vetor numero[2] v.
  para (cada := 1; cada < 3; cada := cada + 1) Fim := Fim + cada.
  para 	 cada (numero x : v) ee := ee + 1.
  exibir(Fim | ee | se_ + senao2 + outro + paracada + fimDaLista).
fim
