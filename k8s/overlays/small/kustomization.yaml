# For a few nodes: one collector, one api, and smaller tables.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources:
  - ../../base
  - ../../redis
images:
  - { name: wiretop, newName: registry.example.org/wiretop, newTag: 0.1.0 }
patches:
  - path: sizes.yaml
configMapGenerator:
  - name: settings
    namespace: wiretop
    behavior: merge
    literals:
      - WIRETOP_MAX_NUM_FLOWS=32768
      - WIRETOP_MAX_NUM_HOSTS=32768
