# A StatefulSet for its lasting names: a collector's interface is named after its pod.
apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: collector
  namespace: wiretop
spec:
  replicas: 2
  serviceName: collector
  podManagementPolicy: Parallel
  selector:
    matchLabels:
      app.kubernetes.io/name: wiretop
      app.kubernetes.io/component: collector
  template:
    metadata:
      labels:
        app.kubernetes.io/name: wiretop
        app.kubernetes.io/component: collector
    spec:
      automountServiceAccountToken: false
      enableServiceLinks: false
      terminationGracePeriodSeconds: 30
      securityContext:
        runAsNonRoot: true
        runAsUser: 1000
        runAsGroup: 1000
        fsGroup: 1000
        fsGroupChangePolicy: OnRootMismatch
        seccompProfile: { type: RuntimeDefault }
      topologySpreadConstraints:
        - maxSkew: 1
          topologyKey: kubernetes.io/hostname
          whenUnsatisfiable: ScheduleAnyway
          labelSelector:
            matchLabels:
              app.kubernetes.io/name: wiretop
              app.kubernetes.io/component: collector
      containers:
        - name: collector
          image: wiretop
          args: [collector, -i, 'nodes@dns://probes.wiretop-probes.svc:5556', --status-port, '9730']
          envFrom:
            - configMapRef: { name: settings }
          env:
            - name: WIRETOP_REDIS
              valueFrom: { secretKeyRef: { name: wiretop, key: redis-url } }
            - name: WIRETOP_COLLECTOR_NAME
              valueFrom: { fieldRef: { fieldPath: metadata.name } }
            - name: WIRETOP_ZMQ_SECRET_KEY
              valueFrom: { secretKeyRef: { name: wiretop, key: collector-secret-key } }
            - name: WIRETOP_ZMQ_ALLOWED_KEYS
              valueFrom: { secretKeyRef: { name: wiretop, key: probe-public-key } }
          ports:
            - { name: status, containerPort: 9730 }
          startupProbe:
            httpGet: { path: /healthz, port: status }
            periodSeconds: 2
            failureThreshold: 60
          livenessProbe:
            httpGet: { path: /healthz, port: status }
            timeoutSeconds: 5
            failureThreshold: 6
          readinessProbe:
            httpGet: { path: /readyz, port: status }
            periodSeconds: 5
            timeoutSeconds: 5
          resources:
            requests: { cpu: 250m, memory: 2Gi }
            limits: { cpu: '2', memory: 2Gi }
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: { drop: [ALL] }
          volumeMounts:
            - { name: tmp, mountPath: /tmp }
      volumes:
        - { name: tmp, emptyDir: { sizeLimit: 1Gi } }
---
apiVersion: v1
kind: Service
metadata:
  name: collector
  namespace: wiretop
spec:
  clusterIP: None
  selector:
    app.kubernetes.io/name: wiretop
    app.kubernetes.io/component: collector
  ports:
    - { name: status, port: 9730, targetPort: status }
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: collector
  namespace: wiretop
spec:
  maxUnavailable: 1
  selector:
    matchLabels:
      app.kubernetes.io/name: wiretop
      app.kubernetes.io/component: collector
