apiVersion: apps/v1
kind: DaemonSet
metadata:
  name: probe
  namespace: wiretop-probes
spec:
  selector:
    matchLabels:
      app.kubernetes.io/name: wiretop
      app.kubernetes.io/component: probe
  template:
    metadata:
      labels:
        app.kubernetes.io/name: wiretop
        app.kubernetes.io/component: probe
    spec:
      automountServiceAccountToken: false
      enableServiceLinks: false
      terminationGracePeriodSeconds: 30
      hostNetwork: true
      nodeSelector: { kubernetes.io/os: linux }
      tolerations:
        - operator: Exists
      containers:
        - name: probe
          image: wiretop
          args: [probe, --zmq, 'tcp://*:5556', --status-port, '127.0.0.1:9731']
          envFrom:
            - configMapRef: { name: probe-settings }
          env:
            - name: WIRETOP_PROBE_NAME
              valueFrom: { fieldRef: { fieldPath: spec.nodeName } }
            # No network policy covers a node's port, so only the holder of the collectors' key is served.
            - name: WIRETOP_ZMQ_SECRET_KEY
              valueFrom: { secretKeyRef: { name: wiretop, key: probe-secret-key } }
            - name: WIRETOP_ZMQ_COLLECTOR_KEY
              valueFrom: { secretKeyRef: { name: wiretop, key: collector-public-key } }
          ports:
            - { name: flows, containerPort: 5556 }
          startupProbe:
            httpGet: { host: 127.0.0.1, path: /healthz, port: 9731 }
            periodSeconds: 2
            failureThreshold: 60
          livenessProbe:
            httpGet: { host: 127.0.0.1, path: /healthz, port: 9731 }
            timeoutSeconds: 5
            failureThreshold: 6
          readinessProbe:
            httpGet: { host: 127.0.0.1, path: /readyz, port: 9731 }
            periodSeconds: 5
            timeoutSeconds: 5
          resources:
            requests: { cpu: 100m, memory: 512Mi }
            limits: { cpu: '2', memory: 512Mi }
          # Added capabilities reach only root. The probe opens the interface, then becomes "nobody" and loses all three.
          securityContext:
            runAsUser: 0
            runAsGroup: 0
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: { drop: [ALL], add: [NET_RAW, SETUID, SETGID] }
            seccompProfile: { type: RuntimeDefault }
          volumeMounts:
            - { name: tmp, mountPath: /tmp }
      volumes:
        - { name: tmp, emptyDir: { sizeLimit: 1Gi } }
---
apiVersion: v1
kind: Service
metadata:
  name: probes
  namespace: wiretop-probes
spec:
  clusterIP: None
  # A probe whose link is down may still hold flows to fetch.
  publishNotReadyAddresses: true
  selector:
    app.kubernetes.io/name: wiretop
    app.kubernetes.io/component: probe
  ports:
    - { name: flows, port: 5556, targetPort: flows }
