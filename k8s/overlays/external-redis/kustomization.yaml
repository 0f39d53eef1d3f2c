# For a Redis that runs elsewhere. Its URL goes in the Secret, and its address in redis-policy.yaml.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources:
  - ../../base
  - redis-policy.yaml
images:
  - { name: wiretop, newName: registry.example.org/wiretop, newTag: 0.1.0 }
