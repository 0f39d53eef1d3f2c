# The tests ask no name server about the addresses in their traffic.
services:
  collector:
    environment:
      WIRETOP_DNS_MODE: '2'
