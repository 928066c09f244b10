# One stage of the storefront. Values come from the ConfigMap's file, and variables lie above it.
# They are read when a pod starts: after a change, run `kubectl rollout restart deployment/storefront`.
apiVersion: v1
kind: ConfigMap
metadata:
  name: storefront
data:
  config.json: |
    {
      "shopName": "Fern & Moss",
      "pageSize": 9,
      "flags": { "newLogo": true }
    }
---
apiVersion: apps/v1
kind: Deployment
metadata:
  name: storefront
spec:
  replicas: 2
  selector:
    matchLabels: { app: storefront }
  template:
    metadata:
      labels: { app: storefront }
    spec:
      # A Service named `app` would otherwise set APP_PORT and more, which the prefix picks up.
      enableServiceLinks: false
      containers:
        - name: storefront
          image: storefront:1
          ports:
            - containerPort: 8080
          env:
            - { name: CONFIG_FILE, value: /config/config.json }
            - { name: APP_THEME_COLOR, value: "#7a3b69" }
          readinessProbe:
            httpGet: { path: /, port: 8080 }
          securityContext:
            runAsNonRoot: true
            readOnlyRootFilesystem: true
            allowPrivilegeEscalation: false
            capabilities: { drop: [ALL] }
          volumeMounts:
            - { name: config, mountPath: /config, readOnly: true }
            - { name: tmp, mountPath: /tmp }
      volumes:
        - { name: config, configMap: { name: storefront } }
        - { name: tmp, emptyDir: {} }
