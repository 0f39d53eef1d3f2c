apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: services-to-redis
  namespace: wiretop
spec:
  podSelector:
    matchExpressions:
      - { key: app.kubernetes.io/component, operator: In, values: [collector, historian, api] }
  policyTypes: [Egress]
  egress:
    # Put your Redis' address and port here.
    - to:
        - ipBlock: { cidr: 192.0.2.10/32 }
      ports: [{ port: 6379 }]
