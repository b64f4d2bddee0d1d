numero exibir.
