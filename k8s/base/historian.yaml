apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: historian
  namespace: wiretop
spec:
  # It is the only writer of its files. While it is away, history waits in Redis.
  replicas: 1
  serviceName: historian
  selector:
    matchLabels:
      app.kubernetes.io/name: wiretop
      app.kubernetes.io/component: historian
  template:
    metadata:
      labels:
        app.kubernetes.io/name: wiretop
        app.kubernetes.io/component: historian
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
      containers:
        - name: historian
          image: wiretop
          args: [historian, --status-port, '9730']
          envFrom:
            - configMapRef: { name: settings }
          env:
            - name: WIRETOP_REDIS
              valueFrom: { secretKeyRef: { name: wiretop, key: redis-url } }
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
            - { name: data, mountPath: /var/lib/wiretop }
      volumes:
        - { name: tmp, emptyDir: { sizeLimit: 1Gi } }
  volumeClaimTemplates:
    - metadata:
        name: data
      spec:
        accessModes: [ReadWriteOnce]
        resources:
          requests: { storage: 20Gi }
---
apiVersion: v1
kind: Service
metadata:
  name: historian
  namespace: wiretop
spec:
  clusterIP: None
  selector:
    app.kubernetes.io/name: wiretop
    app.kubernetes.io/component: historian
  ports:
    - { name: status, port: 9730, targetPort: status }
