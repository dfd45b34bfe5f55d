# One pod for each run of one job, in place of the Deployment: no API and no request nodes.
# The schedule here counts, not the one in the configuration. Copy this for each job.
apiVersion: batch/v1
kind: CronJob
metadata:
  name: venn-circles
spec:
  schedule: "0 3 * * *"
  timeZone: Etc/UTC
  concurrencyPolicy: Forbid
  jobTemplate:
    spec:
      backoffLimit: 3
      podFailurePolicy:
        rules:
          - action: FailJob # wrong configuration does not pass by itself
            onExitCodes: {operator: In, values: [2]}
      template:
        spec:
          restartPolicy: Never
          automountServiceAccountToken: false
          enableServiceLinks: false
          securityContext:
            runAsNonRoot: true
            seccompProfile: {type: RuntimeDefault}
          containers:
            - name: venn
              image: venn:local
              args: [write, --config, /etc/venn/venn.yaml, --job, circles, --wait, --format, json]
              env:
                - name: NEO4J_PASSWORD
                  valueFrom: {secretKeyRef: {name: venn, key: password}}
              resources:
                requests: {cpu: "1", memory: 2Gi}
                limits: {memory: 2Gi}
              securityContext:
                allowPrivilegeEscalation: false
                readOnlyRootFilesystem: true
                capabilities: {drop: [ALL]}
              volumeMounts:
                - {name: config, mountPath: /etc/venn, readOnly: true}
          volumes:
            - name: config
              configMap: {name: venn}
