# A pool of nodes, which any number of runs share. It needs this secret:
#
#   magpie secret | kubectl create secret generic magpie --from-file=secret=/dev/stdin
#
# A headless service is a name for the addresses of all its pods.
apiVersion: v1
kind: Service
metadata:
  name: magpie-pool
spec:
  clusterIP: None
  # Nodes that start together can then find each other at once.
  publishNotReadyAddresses: true
  selector:
    app.kubernetes.io/name: magpie
    app.kubernetes.io/component: node
  ports:
    - {name: gossip, port: 7000}
    - {name: gossip-udp, port: 7000, protocol: UDP}
    - {name: messages, port: 7001}
---
apiVersion: apps/v1
kind: Deployment
metadata:
  name: magpie-pool
spec:
  replicas: 4
  selector:
    matchLabels:
      app.kubernetes.io/name: magpie
      app.kubernetes.io/component: node
  template:
    metadata:
      labels:
        app.kubernetes.io/name: magpie
        app.kubernetes.io/component: node
    spec:
      automountServiceAccountToken: false
      # Their variables would begin with MAGPIE_, like Magpie's own.
      enableServiceLinks: false
      securityContext:
        runAsNonRoot: true
        fsGroup: 65532
        seccompProfile: {type: RuntimeDefault}
      containers:
        - name: magpie
          image: localhost/magpie # Name the place to which you pushed it.
          args:
            - node
            - --listen=[$(POD_IP)]:7000
            - --join=magpie-pool:7000
            - --pool=$(NAMESPACE)
            - --secret-file=/secret/secret
            - --dashboard=[$(POD_IP)]:8080
          env:
            - name: POD_IP
              valueFrom: {fieldRef: {fieldPath: status.podIP}}
            - name: NAMESPACE
              valueFrom: {fieldRef: {fieldPath: metadata.namespace}}
          ports:
            - {name: gossip, containerPort: 7000}
            - {name: gossip-udp, containerPort: 7000, protocol: UDP}
            - {name: messages, containerPort: 7001}
            - {name: http, containerPort: 8080}
          # Magpie takes its workers and its memory from these limits.
          resources:
            limits: {cpu: "4", memory: 8Gi}
          readinessProbe:
            httpGet: {path: /healthz, port: http}
            timeoutSeconds: 5
          livenessProbe:
            httpGet: {path: /healthz, port: http}
            timeoutSeconds: 5
            failureThreshold: 6
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: secret, mountPath: /secret, readOnly: true}
            - {name: tmp, mountPath: /tmp}
      volumes:
        - name: secret
          secret: {secretName: magpie, defaultMode: 0440}
        - name: tmp
          emptyDir: {}
