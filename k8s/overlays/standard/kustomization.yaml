# Two collectors, two api replicas, and a Redis in the cluster.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources:
  - ../../base
  - ../../redis
images:
  - { name: wiretop, newName: registry.example.org/wiretop, newTag: 0.1.0 }
