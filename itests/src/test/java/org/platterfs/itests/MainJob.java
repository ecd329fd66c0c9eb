package org.platterfs.itests;

/** What any installation must be able to do, as a script to which {@code $platter} is the command. */
final class MainJob {
    /** Lists and extracts {@code disk.img}, makes an image from the result, and copies a file in and out. */
    static final String SCRIPT = """
            "$platter" ls disk.img:p1:/
            "$platter" cp -r disk.img:p2:/ 'out here'
            cat 'out here/etc/motd'
            "$platter" mkfs -t ext4 --size 8M --from 'out here' new.qcow2
            echo 'copied in' >note
            "$platter" cp note new.qcow2:/home/ada/
            "$platter" cat new.qcow2:/home/ada/note new.qcow2:/home/ada/résumé.txt
            """;

    /** All that it prints, on both streams. */
    static final String OUTPUT =
            "Read me first.txt\nconfig.txt\n" + Built.MOTD + "copied in\nNames need not be ASCII.\n";

    private MainJob() {}
}
