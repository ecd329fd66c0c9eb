import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import java.io.IOException;
import java.net.URLDecoder;
import java.net.URLEncoder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.jar.Attributes;
import java.util.jar.JarEntry;
import java.util.jar.JarFile;
import java.util.jar.JarOutputStream;
import java.util.jar.Manifest;
import java.util.stream.Stream;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.ClassWriter;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.tree.AnnotationNode;
import org.objectweb.asm.tree.ClassNode;
import org.objectweb.asm.tree.FieldNode;
import org.objectweb.asm.tree.MethodNode;

/**
 * A build step: {@code ApiRecord RECORD BUNDLE BASE REWRITE}. bnd's baseline check compares two jars, but the released API is
 * kept as text, which any checkout has and a review can read. This turns that record into the jar BASE, of classes without
 * code. With REWRITE true, it first makes the record anew from the bundle.
 *
 * <p>A line is an exported package, a type, or (indented) a member of the type above it. It has modifiers, a name, and for a
 * member a descriptor. Then come annotations, and words of the form {@code key=value}.
 */
final class ApiRecord {
    private static final List<Map.Entry<String, Integer>> MODIFIERS = List.of(
            Map.entry("public", Opcodes.ACC_PUBLIC),
            Map.entry("protected", Opcodes.ACC_PROTECTED),
            Map.entry("abstract", Opcodes.ACC_ABSTRACT),
            Map.entry("static", Opcodes.ACC_STATIC),
            Map.entry("final", Opcodes.ACC_FINAL),
            Map.entry("interface", Opcodes.ACC_INTERFACE),
            Map.entry("annotation", Opcodes.ACC_ANNOTATION),
            Map.entry("enum", Opcodes.ACC_ENUM));
    private static final String OBJECT = "java/lang/Object";

    private ApiRecord() {}

    public static void main(String[] arguments) throws IOException {
        Path record = Path.of(arguments[0]);
        try (JarFile bundle = new JarFile(arguments[1])) {
            if (Boolean.parseBoolean(arguments[3])) {
                Files.writeString(record, String.join("\n", describe(bundle)) + "\n");
            }
            String name = bundle.getManifest().getMainAttributes().getValue("Bundle-SymbolicName");
            rebuild(Files.readAllLines(record), name, Path.of(arguments[2]));
        }
    }

    private static List<String> describe(JarFile bundle) throws IOException {
        List<String> lines = new ArrayList<>(List.of("# The released API, written by the build: see docs/install.md."));
        Set<String> folders = new TreeSet<>();
        String exports = bundle.getManifest().getMainAttributes().getValue("Export-Package");
        for (String clause : exports.replaceAll(";uses:=\"[^\"]*\"", "").split(",")) {
            lines.add("package " + clause);
            folders.add(clause.split(";")[0].replace('.', '/'));
        }
        Map<String, ClassNode> types = new TreeMap<>();
        for (JarEntry entry : bundle.stream().toList()) {
            if (entry.getName().endsWith(".class") && folders.contains(entry.getName().replaceFirst("/[^/]*$", ""))) {
                ClassNode type = new ClassNode();
                new ClassReader(bundle.getInputStream(entry)).accept(type, ClassReader.SKIP_CODE);
                type.innerClasses.stream()
                        .filter(nested -> nested.name.equals(type.name))
                        .forEach(nested -> type.access = nested.access);
                types.put(type.name, type);
            }
        }
        Set<String> shown = new TreeSet<>();
        types.values().stream()
                .filter(type -> isApi(type.access) || type.name.endsWith("/package-info"))
                .forEach(type -> show(type.name, types, shown));
        for (String name : shown) {
            lines.add("");
            lines.addAll(describe(types.get(name)));
        }
        return lines;
    }

    /** A type that is not public still lends its members to those that extend it. */
    private static void show(String name, Map<String, ClassNode> types, Set<String> shown) {
        ClassNode type = types.get(name);
        if (type != null && shown.add(name)) {
            show(type.superName, types, shown);
            type.interfaces.forEach(each -> show(each, types, shown));
        }
    }

    private static List<String> describe(ClassNode type) {
        Map<String, String> members = new TreeMap<>();
        for (FieldNode field : type.fields) {
            if (isApi(field.access)) {
                String value = field.value == null ? null : URLEncoder.encode(field.value.toString(), UTF_8);
                members.put(
                        " " + field.name,
                        modifiers(field.access) + field.name + " " + field.desc
                                + annotations(field.visibleAnnotations, field.invisibleAnnotations)
                                + annotations(field.visibleTypeAnnotations, field.invisibleTypeAnnotations)
                                + word("generic", field.signature) + word("value", value));
            }
        }
        for (MethodNode method : type.methods) {
            if (isApi(method.access)) {
                members.put(
                        method.name + method.desc,
                        modifiers(method.access) + method.name + " " + method.desc
                                + annotations(method.visibleAnnotations, method.invisibleAnnotations)
                                + annotations(method.visibleTypeAnnotations, method.invisibleTypeAnnotations)
                                + word("generic", method.signature));
            }
        }
        String head = modifiers(type.access) + type.name
                + annotations(type.visibleAnnotations, type.invisibleAnnotations)
                + word("extends", type.superName.equals(OBJECT) ? null : type.superName)
                + word("implements", type.interfaces.isEmpty() ? null : String.join(",", type.interfaces));
        return Stream.concat(Stream.of(head), members.values().stream().map(member -> "  " + member))
                .toList();
    }

    private static boolean isApi(int access) {
        return (access & (Opcodes.ACC_PUBLIC | Opcodes.ACC_PROTECTED)) != 0 && (access & Opcodes.ACC_SYNTHETIC) == 0;
    }

    private static String modifiers(int access) {
        return MODIFIERS.stream()
                .filter(modifier -> (access & modifier.getValue()) != 0)
                .map(modifier -> modifier.getKey() + " ")
                .collect(joining());
    }

    private static String annotations(List<? extends AnnotationNode> visible, List<? extends AnnotationNode> others) {
        return Stream.of(visible, others)
                .filter(Objects::nonNull)
                .flatMap(List::stream)
                .map(ApiRecord::describe)
                .collect(joining());
    }

    /** Gives {@code @type}, and {@code ;name;"text"} or {@code ;name;true} for each element. */
    private static String describe(AnnotationNode annotation) {
        StringBuilder word = new StringBuilder(" @").append(annotation.desc, 1, annotation.desc.length() - 1);
        for (int i = 0; annotation.values != null && i < annotation.values.size(); i += 2) {
            Object value = annotation.values.get(i + 1);
            if (!(value instanceof String || value instanceof Boolean)) {
                throw new IllegalArgumentException("the record has no form for the elements of " + annotation.desc);
            }
            word.append(";" + annotation.values.get(i) + ";")
                    .append(value instanceof String text ? '"' + URLEncoder.encode(text, UTF_8) + '"' : value);
        }
        return word.toString();
    }

    private static String word(String key, String value) {
        return value == null ? "" : " " + key + "=" + value;
    }

    private static void rebuild(List<String> lines, String bundle, Path base) throws IOException {
        List<String> exports = new ArrayList<>();
        List<ClassNode> types = new ArrayList<>();
        for (String text : lines) {
            if (text.startsWith("package ")) {
                exports.add(text.substring("package ".length()));
            } else if (text.startsWith(" ")) {
                Line.parse(text).addTo(types.get(types.size() - 1));
            } else if (!text.isEmpty() && !text.startsWith("#")) {
                types.add(Line.parse(text).toType());
            }
        }
        Manifest manifest = new Manifest();
        Attributes headers = manifest.getMainAttributes();
        headers.put(Attributes.Name.MANIFEST_VERSION, "1.0");
        headers.putValue("Bundle-ManifestVersion", "2");
        headers.putValue("Bundle-SymbolicName", bundle);
        // Every bundle has the product's version, so only those of the packages are checked.
        headers.putValue("Bundle-Version", "0.0.0");
        headers.putValue("Export-Package", String.join(",", exports));
        try (JarOutputStream jar = new JarOutputStream(Files.newOutputStream(base), manifest)) {
            for (ClassNode type : types) {
                ClassWriter writer = new ClassWriter(0);
                type.accept(writer);
                jar.putNextEntry(new JarEntry(type.name + ".class"));
                jar.write(writer.toByteArray());
            }
        }
    }

    /** @param words what follows the modifiers */
    private record Line(int access, List<String> words) {
        static Line parse(String text) {
            List<String> words = new ArrayList<>(Arrays.asList(text.strip().split(" ")));
            int access = 0;
            for (Map.Entry<String, Integer> modifier : MODIFIERS) {
                if (words.get(0).equals(modifier.getKey())) {
                    access |= modifier.getValue();
                    words.remove(0);
                }
            }
            return new Line(access, words);
        }

        ClassNode toType() {
            String name = words.get(0);
            String parent = Objects.requireNonNullElse(get("extends"), OBJECT);
            String[] interfaces = get("implements") == null ? null : get("implements").split(",");
            // A nested type's own modifiers are in an attribute. Its class file is public if it is protected.
            int outward = (access & ~(Opcodes.ACC_STATIC | Opcodes.ACC_PROTECTED))
                    | (isApi(access) ? Opcodes.ACC_PUBLIC : 0);
            ClassNode type = new ClassNode();
            type.visit(Opcodes.V17, outward, name, null, parent, interfaces);
            int dollar = name.lastIndexOf('$');
            if (dollar >= 0) {
                type.visitInnerClass(name, name.substring(0, dollar), name.substring(dollar + 1), access);
            }
            type.visibleAnnotations = annotations();
            return type;
        }

        void addTo(ClassNode type) {
            String descriptor = words.get(1);
            if (descriptor.startsWith("(")) {
                MethodNode method = new MethodNode(access, words.get(0), descriptor, get("generic"), null);
                method.visibleAnnotations = annotations();
                type.methods.add(method);
            } else {
                FieldNode field = new FieldNode(access, words.get(0), descriptor, get("generic"), constant(descriptor));
                field.visibleAnnotations = annotations();
                type.fields.add(field);
            }
        }

        private Object constant(String descriptor) {
            String text = get("value") == null ? null : URLDecoder.decode(get("value"), UTF_8);
            return text == null
                    ? null
                    : switch (descriptor) {
                        case "J" -> Long.valueOf(text);
                        case "F" -> Float.valueOf(text);
                        case "D" -> Double.valueOf(text);
                        case "Ljava/lang/String;" -> text;
                        default -> Integer.valueOf(text);
                    };
        }

        private List<AnnotationNode> annotations() {
            return words.stream()
                    .filter(word -> word.startsWith("@"))
                    .map(word -> annotation(word.substring(1).split(";")))
                    .toList();
        }

        private static AnnotationNode annotation(String[] parts) {
            AnnotationNode annotation = new AnnotationNode("L" + parts[0] + ";");
            for (int i = 1; i < parts.length; i += 2) {
                String text = URLDecoder.decode(parts[i + 1].replace("\"", ""), UTF_8);
                annotation.visit(parts[i], parts[i + 1].startsWith("\"") ? text : Boolean.valueOf(text));
            }
            return annotation;
        }

        private String get(String key) {
            return words.stream()
                    .filter(word -> word.startsWith(key + "="))
                    .map(word -> word.substring(key.length() + 1))
                    .findFirst()
                    .orElse(null);
        }
    }
}
