apiVersion: v1
kind: Namespace
metadata:
  name: wiretop
  labels:
    pod-security.kubernetes.io/enforce: restricted
---
# Capture needs the node's network, which only this level allows. Nothing else runs here.
apiVersion: v1
kind: Namespace
metadata:
  name: wiretop-probes
  labels:
    pod-security.kubernetes.io/enforce: privileged
