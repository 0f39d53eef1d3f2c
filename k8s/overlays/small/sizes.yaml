apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: collector
  namespace: wiretop
spec:
  replicas: 1
  template:
    spec:
      containers:
        - name: collector
          resources:
            requests: { memory: 1Gi }
            limits: { memory: 1Gi }
---
apiVersion: apps/v1
kind: Deployment
metadata:
  name: api
  namespace: wiretop
spec:
  replicas: 1
