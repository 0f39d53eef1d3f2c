# Everything but Redis. Apply an overlay, not this: see docs/kubernetes.md.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources:
  - namespaces.yaml
  - probe.yaml
  - collector.yaml
  - historian.yaml
  - api.yaml
  - ingress.yaml
  - network-policies.yaml
# Any option can be set here as WIRETOP_LONG_NAME. A change restarts the pods that read it.
configMapGenerator:
  - name: settings
    namespace: wiretop
    literals:
      - WIRETOP_DUMP_FLOWS=true
      - WIRETOP_LOG_FORMAT=json
      # Four fifths of the historian's volume.
      - WIRETOP_HISTORY_SIZE=16G
      # The network policy lets only the ingress controller reach the api.
      - WIRETOP_TRUSTED_PROXIES=10.0.0.0/8,172.16.0.0/12,192.168.0.0/16,100.64.0.0/10,fc00::/7
  - name: probe-settings
    namespace: wiretop-probes
    literals:
      - WIRETOP_INTERFACE=default
      - WIRETOP_LOG_FORMAT=json
