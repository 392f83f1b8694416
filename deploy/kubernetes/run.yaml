# One run on the pool of pool.yaml. It solves formula.cnf on the volume of volume.yaml.
apiVersion: batch/v1
kind: Job
metadata:
  name: magpie-run
spec:
  # With 2, the second pod is a stand-by. See volume.yaml.
  parallelism: 1
  backoffLimit: 4
  podFailurePolicy:
    rules:
      # 75 is a run that was stopped without an answer. The next pod resumes it.
      - action: Ignore
        onExitCodes: {containerName: magpie, operator: In, values: [75]}
      - action: Ignore
        onPodConditions: [{type: DisruptionTarget, status: "True"}]
  template:
    metadata:
      labels:
        app.kubernetes.io/name: magpie
        app.kubernetes.io/component: master
    spec:
      restartPolicy: Never
      # The last save must fit in this time.
      terminationGracePeriodSeconds: 120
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
            - solve
            - /data/formula.cnf
            - --checkpoint=/data/checkpoint
            # A pod waits for its predecessor, which may still hold the checkpoint.
            - --standby
            - --proof=/data/proof
            - --write=/data/result
            - --exit-codes=batch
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
          resources:
            limits: {cpu: "2", memory: 8Gi}
          # This succeeds also while the master reads the formula or stands by.
          livenessProbe:
            httpGet: {path: /healthz, port: http}
            timeoutSeconds: 5
            failureThreshold: 6
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: data, mountPath: /data}
            - {name: secret, mountPath: /secret, readOnly: true}
            - {name: tmp, mountPath: /tmp}
      volumes:
        - name: data
          persistentVolumeClaim: {claimName: magpie-run}
        - name: secret
          secret: {secretName: magpie, defaultMode: 0440}
        - name: tmp
          emptyDir: {}
