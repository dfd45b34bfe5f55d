# The configuration that docker-compose.yml mounts. The connection comes from the environment.
server:
  allowAdHoc: true
jobs:
  - name: demo
    schedule: "@every 15m"
    source: {labels: [Ingredient], types: [COOKED_WITH], key: name}
