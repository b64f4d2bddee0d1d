{ outer { inner }
  }
