package io.github.venngraph.plugin;

/** A failure with a message for the person who wrote the query. It has no cause, which Neo4j would show instead. */
final class VennException extends RuntimeException {
    private static final long serialVersionUID = 1L;

    VennException(String message) {
        super(message);
    }
}
