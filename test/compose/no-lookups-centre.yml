# As no-lookups.yml, for the collectors of remote sites and of routers.
services:
  sites-collector:
    environment:
      WIRETOP_DNS_MODE: '2'
  netflow-collector:
    environment:
      WIRETOP_DNS_MODE: '2'
