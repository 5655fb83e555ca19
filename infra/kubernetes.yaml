# Workers that KEDA scales, from zero, on the depth of both queues.
# Set the image, the bucket, the queues' URLs and the region, and make the secret isofleet-aws.
apiVersion: apps/v1
kind: Deployment
metadata:
  name: isofleet-worker
spec:
  selector:
    matchLabels: { app: isofleet-worker }
  template:
    metadata:
      labels: { app: isofleet-worker }
    spec:
      # Time to finish the message in hand. What is cut short goes to another worker.
      terminationGracePeriodSeconds: 900
      automountServiceAccountToken: false
      securityContext:
        runAsNonRoot: true
        seccompProfile: { type: RuntimeDefault }
      containers:
        - name: worker
          image: registry.example.com/isofleet-worker:latest
          # A container sees all the node's cores, so the threads are set to match its request.
          args: [worker, --threads, "2"]
          env:
            - { name: ISOFLEET_BUCKET, value: my-bucket }
            - { name: ISOFLEET_QUEUE, value: "https://sqs.us-east-1.amazonaws.com/123456789012/my-queue" }
            - { name: AWS_REGION, value: us-east-1 }
          envFrom:
            - secretRef: { name: isofleet-aws }
          resources:
            requests: { cpu: "2", memory: 4Gi }
            limits: { memory: 4Gi }
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: { drop: [ALL] }
---
apiVersion: keda.sh/v1alpha1
kind: TriggerAuthentication
metadata:
  name: isofleet-aws
spec:
  secretTargetRef:
    - { parameter: awsAccessKeyID, name: isofleet-aws, key: AWS_ACCESS_KEY_ID }
    - { parameter: awsSecretAccessKey, name: isofleet-aws, key: AWS_SECRET_ACCESS_KEY }
---
apiVersion: keda.sh/v1alpha1
kind: ScaledObject
metadata:
  name: isofleet-worker
spec:
  scaleTargetRef: { name: isofleet-worker }
  minReplicaCount: 0
  maxReplicaCount: 50
  pollingInterval: 15
  # KEDA counts the messages in hand too, so the last worker stays until the work is done.
  triggers:
    - type: aws-sqs-queue
      name: work
      authenticationRef: { name: isofleet-aws }
      metadata:
        queueURL: https://sqs.us-east-1.amazonaws.com/123456789012/my-queue
        awsRegion: us-east-1
        queueLength: "2"
    # Workers also settle dead letters. Without this trigger, a run whose last message died would never end.
    - type: aws-sqs-queue
      name: dead-letters
      authenticationRef: { name: isofleet-aws }
      metadata:
        queueURL: https://sqs.us-east-1.amazonaws.com/123456789012/my-queue-dead
        awsRegion: us-east-1
        queueLength: "100"
