# Neo4j with the plugin, Venn, and the demo's sample. There is no default password:
#
#   printf 'NEO4J_PASSWORD=%s\nVENN_TOKEN=%s\n' "$(openssl rand -hex 16)" "$(openssl rand -hex 24)" > .env
#   docker compose up --build
#
# Then open http://localhost:7474 and try
#   CALL venn.stream({labels: ['Ingredient'], types: ['COOKED_WITH']})
services:
  neo4j:
    build: {context: ., target: neo4j}
    environment:
      NEO4J_AUTH: neo4j/${NEO4J_PASSWORD:?set it in .env, to 8 characters or more}
      NEO4J_dbms_usage__report_enabled: "false"
      VENN_URL: http://venn:7480
      VENN_TOKEN: ${VENN_TOKEN:?set it in .env}
    ports: ["127.0.0.1:7474:7474", "127.0.0.1:7687:7687"]
    volumes: ["data:/data"]
    healthcheck:
      test: [CMD, wget, --quiet, --output-document=/dev/null, "http://127.0.0.1:7474"]
      interval: 5s
      timeout: 5s
      retries: 30

  sample:
    build: {context: ., target: venn}
    command: [demo, --no-sandbox]
    environment:
      NEO4J_URI: bolt://neo4j:7687
      NEO4J_PASSWORD: ${NEO4J_PASSWORD:?set it in .env}
    depends_on:
      neo4j: {condition: service_healthy}

  venn:
    build: {context: ., target: venn}
    command: [serve, --config, /etc/venn/venn.yaml, --listen, "0.0.0.0:7480"]
    environment:
      NEO4J_URI: bolt://neo4j:7687
      NEO4J_PASSWORD: ${NEO4J_PASSWORD:?set it in .env}
      VENN_TOKEN: ${VENN_TOKEN:?set it in .env}
    ports: ["127.0.0.1:7480:7480"]
    volumes: ["./deploy/venn.yaml:/etc/venn/venn.yaml:ro"]
    read_only: true
    restart: unless-stopped
    stop_grace_period: 20s
    healthcheck:
      test: [CMD, /usr/local/bin/venn, health, --url, "http://127.0.0.1:7480"]
      interval: 5s
      timeout: 6s
      retries: 12
    depends_on:
      sample: {condition: service_completed_successfully}

volumes:
  data:
