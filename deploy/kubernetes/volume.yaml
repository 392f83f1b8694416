# This holds the formula, and the run's checkpoint, proof and result.
apiVersion: v1
kind: PersistentVolumeClaim
metadata:
  name: magpie-run
spec:
  # A stand-by on another host needs ReadWriteMany.
  accessModes: [ReadWriteOnce]
  resources:
    requests: {storage: 100Gi}
