apiVersion: apps/v1
kind: Deployment
metadata:
  name: api
  namespace: wiretop
spec:
  replicas: 2
  selector:
    matchLabels:
      app.kubernetes.io/name: wiretop
      app.kubernetes.io/component: api
  template:
    metadata:
      labels:
        app.kubernetes.io/name: wiretop
        app.kubernetes.io/component: api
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
              app.kubernetes.io/component: api
      containers:
        - name: api
          image: wiretop
          args: [api, -w, '3000']
          envFrom:
            - configMapRef: { name: settings }
          env:
            - name: WIRETOP_REDIS
              valueFrom: { secretKeyRef: { name: wiretop, key: redis-url } }
            - name: WIRETOP_ADMIN_PASSWORD
              valueFrom: { secretKeyRef: { name: wiretop, key: admin-password } }
          ports:
            - { name: http, containerPort: 3000 }
          startupProbe:
            httpGet: { path: /healthz, port: http }
            periodSeconds: 2
            failureThreshold: 60
          livenessProbe:
            httpGet: { path: /healthz, port: http }
            timeoutSeconds: 5
            failureThreshold: 6
          readinessProbe:
            httpGet: { path: /readyz, port: http }
            periodSeconds: 5
            timeoutSeconds: 5
          lifecycle:
            # The ingress controller needs a moment to stop sending requests here.
            preStop: { exec: { command: [sleep, '5'] } }
          resources:
            requests: { cpu: 100m, memory: 1Gi }
            limits: { cpu: '2', memory: 1Gi }
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: { drop: [ALL] }
          volumeMounts:
            - { name: tmp, mountPath: /tmp }
            - { name: data, mountPath: /var/lib/wiretop }
      volumes:
        - { name: tmp, emptyDir: { sizeLimit: 1Gi } }
        # Only for what scripts write. Accounts, sessions and settings are in Redis.
        - { name: data, emptyDir: { sizeLimit: 1Gi } }
---
apiVersion: v1
kind: Service
metadata:
  name: api
  namespace: wiretop
spec:
  selector:
    app.kubernetes.io/name: wiretop
    app.kubernetes.io/component: api
  ports:
    - { name: http, port: 80, targetPort: http }
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: api
  namespace: wiretop
spec:
  maxUnavailable: 1
  selector:
    matchLabels:
      app.kubernetes.io/name: wiretop
      app.kubernetes.io/component: api
