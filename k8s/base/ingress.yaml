apiVersion: networking.k8s.io/v1
kind: Ingress
metadata:
  name: wiretop
  namespace: wiretop
spec:
  ingressClassName: nginx
  tls:
    - { hosts: [wiretop.example.org], secretName: wiretop-tls }
  rules:
    - host: wiretop.example.org
      http:
        paths:
          - path: /
            pathType: Prefix
            backend:
              service: { name: api, port: { name: http } }
