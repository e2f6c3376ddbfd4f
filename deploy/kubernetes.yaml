# One Weser run as an Indexed Job. Name your image and your volume claim below, and then:
#
#   openssl rand -hex 32 | kubectl create secret generic weser-token --from-file=token=/dev/stdin
#   kubectl apply -f kubernetes.yaml
#
# The headless Service gives the first pod, which is also the controller, the name weser-0.weser.
apiVersion: v1
kind: Service
metadata:
  name: weser
spec:
  clusterIP: None
  publishNotReadyAddresses: true
  selector:
    job-name: weser
---
apiVersion: batch/v1
kind: Job
metadata:
  name: weser
spec:
  completionMode: Indexed
  # All pods run at once, so these two and --hosts must be equal.
  completions: 4
  parallelism: 4
  # A new pod cannot take over from a lost one.
  backoffLimit: 0
  template:
    spec:
      subdomain: weser
      restartPolicy: Never
      containers:
        - name: weser
          image: your-image-with-weser
          command: ["weser", "launch", "freight", "--hosts=4", "--address=weser-0.weser:7400"]
          # The join timeout has to cover scheduling the pods and pulling the image.
          args: ["--join-timeout=5m", "--run-name=$(JOB_UID)", "--out=/results/$(JOB_UID)"]
          env:
            - name: WESER_TOKEN
              valueFrom:
                secretKeyRef: { name: weser-token, key: token }
            # It keeps out the pods of an earlier Job of the same name.
            - name: JOB_UID
              valueFrom:
                fieldRef:
                  fieldPath: metadata.labels['batch.kubernetes.io/controller-uid']
          volumeMounts:
            - name: results
              mountPath: /results
      volumes:
        # Only the first pod writes, but all mount it, so the claim must be ReadWriteMany.
        - name: results
          persistentVolumeClaim: { claimName: weser-results }
