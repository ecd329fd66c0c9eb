package org.platterfs.block.luks;

import com.google.gson.JsonArray;
import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import com.google.gson.JsonParseException;
import com.google.gson.JsonParser;
import com.google.gson.JsonPrimitive;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.platterfs.api.CorruptException;

/** An object of the LUKS2 metadata, in which anything that is missing or of the wrong kind is corruption. */
record Json(JsonObject members) {
    /** A header with every key slot and token in use has some 2,000. Each takes up to 200 bytes of the heap. */
    private static final int MAX_VALUES = 50_000;

    static Json parse(String text) throws CorruptException {
        long values = text.chars().filter(c -> c == ',' || c == '[' || c == '{').count();
        CorruptException.requireRange("luks2: the number of values in the metadata", values, 0, MAX_VALUES);
        try {
            if (JsonParser.parseString(text) instanceof JsonObject root) {
                return new Json(root);
            }
        } catch (JsonParseException e) {
            throw new CorruptException("luks2: the metadata is no valid JSON");
        }
        throw wrong("the whole");
    }

    boolean has(String key) {
        return members.has(key);
    }

    List<String> keys() {
        return List.copyOf(members.keySet());
    }

    Json object(String key) throws CorruptException {
        if (members.get(key) instanceof JsonObject object) {
            return new Json(object);
        }
        throw wrong(key);
    }

    String text(String key) throws CorruptException {
        return text(key, members.get(key));
    }

    private static String text(String key, @Nullable JsonElement element) throws CorruptException {
        if (element instanceof JsonPrimitive primitive) {
            return primitive.getAsString();
        }
        throw wrong(key);
    }

    /** Returns the members of an array, or none if there is no such array. */
    List<String> texts(String key) throws CorruptException {
        List<String> texts = new ArrayList<>();
        if (members.get(key) instanceof JsonArray array) {
            for (JsonElement element : array) {
                texts.add(text(key, element));
            }
        }
        return texts;
    }

    /** Numbers of 64 bits are written as strings. */
    long number(String key) throws CorruptException {
        if (!text(key).matches("\\d{1,18}")) {
            throw wrong(key);
        }
        return Long.parseLong(text(key));
    }

    int count(String key) throws CorruptException {
        return (int) CorruptException.requireRange("luks2: " + key, number(key), 0, Integer.MAX_VALUE);
    }

    byte[] bytes(String key) throws CorruptException {
        try {
            return Base64.getDecoder().decode(text(key));
        } catch (IllegalArgumentException e) {
            throw wrong(key);
        }
    }

    private static CorruptException wrong(String key) {
        return new CorruptException("luks2: in the metadata, " + key + " is missing or malformed");
    }
}
