# Two replicas that share the jobs. Push the image to your registry, and name it here.
apiVersion: apps/v1
kind: Deployment
metadata:
  name: venn
spec:
  replicas: 2
  selector:
    matchLabels: {app: venn}
  template:
    metadata:
      labels: {app: venn}
    spec:
      automountServiceAccountToken: false
      enableServiceLinks: false
      securityContext:
        runAsNonRoot: true
        seccompProfile: {type: RuntimeDefault}
      containers:
        - name: venn
          image: venn:local
          args: [serve, --config, /etc/venn/venn.yaml, --listen, "0.0.0.0:7480"]
          env:
            - name: NEO4J_PASSWORD
              valueFrom: {secretKeyRef: {name: venn, key: password}}
            - name: VENN_TOKEN
              valueFrom: {secretKeyRef: {name: venn, key: token}}
          ports:
            - {name: http, containerPort: 7480}
          livenessProbe:
            httpGet: {path: /healthz, port: http}
            timeoutSeconds: 5
          readinessProbe:
            httpGet: {path: /readyz, port: http}
            timeoutSeconds: 5
          resources: # Venn keeps its runs within the memory limit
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
---
apiVersion: v1
kind: Service
metadata:
  name: venn
spec:
  selector: {app: venn}
  ports:
    - {name: http, port: 7480, targetPort: http}
