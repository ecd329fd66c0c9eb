<?xml version="1.0" encoding="UTF-8"?>
<!--
  The one list of bundles. Karaf installs from it, and the launcher's build collects what it names.
  A library's version must be the one in the pom of the bundle that uses it.
-->
<features xmlns="http://karaf.apache.org/xmlns/features/v1.6.0" name="platter-${project.version}">

  <feature name="platter-api" version="${project.version}" description="The API and SPI, and Declarative Services">
    <bundle dependency="true">mvn:org.osgi/org.osgi.util.function/${osgi.function.version}</bundle>
    <bundle dependency="true">mvn:org.osgi/org.osgi.util.promise/${osgi.promise.version}</bundle>
    <bundle dependency="true">mvn:org.osgi/org.osgi.service.component/${osgi.component.version}</bundle>
    <bundle dependency="true">mvn:org.apache.felix/org.apache.felix.scr/${scr.version}</bundle>
    <bundle>mvn:org.platterfs/org.platterfs.api/${project.version}</bundle>
  </feature>

  <feature name="platter-drivers" version="${project.version}" description="Every driver">
    <feature>platter-api</feature>

    <!-- libraries -->
    <bundle dependency="true">mvn:org.xerial/sqlite-jdbc/${sqlite.version}</bundle>
    <bundle dependency="true">mvn:com.github.luben/zstd-jni/${zstd.version}</bundle>
    <bundle dependency="true">mvn:org.tukaani/xz/${xz.version}</bundle>

    <!-- support -->
    <bundle>mvn:org.platterfs/org.platterfs.support.codecs/${project.version}</bundle>
    <bundle>mvn:org.platterfs/org.platterfs.support.disks/${project.version}</bundle>
    <bundle>mvn:org.platterfs/org.platterfs.support.dos/${project.version}</bundle>
    <bundle>mvn:org.platterfs/org.platterfs.support.unix/${project.version}</bundle>

    <!-- block -->
    <bundle>mvn:org.platterfs/org.platterfs.block.compressed/${project.version}</bundle>
    <bundle>mvn:org.platterfs/org.platterfs.block.file/${project.version}</bundle>
    <bundle>mvn:org.platterfs/org.platterfs.block.http/${project.version}</bundle>
    <bundle>mvn:org.platterfs/org.platterfs.block.luks/${project.version}</bundle>
    <bundle>mvn:org.platterfs/org.platterfs.block.lvm/${project.version}</bundle>
    <bundle>mvn:org.platterfs/org.platterfs.block.memory/${project.version}</bundle>
    <bundle>mvn:org.platterfs/org.platterfs.block.nbd/${project.version}</bundle>
    <bundle>mvn:org.platterfs/org.platterfs.block.partitions/${project.version}</bundle>
    <bundle>mvn:org.platterfs/org.platterfs.block.qcow2/${project.version}</bundle>
    <bundle>mvn:org.platterfs/org.platterfs.block.ubi/${project.version}</bundle>
    <bundle>mvn:org.platterfs/org.platterfs.block.vdi/${project.version}</bundle>
    <bundle>mvn:org.platterfs/org.platterfs.block.vhd/${project.version}</bundle>
    <bundle>mvn:org.platterfs/org.platterfs.block.vhdx/${project.version}</bundle>
    <bundle>mvn:org.platterfs/org.platterfs.block.vmdk/${project.version}</bundle>

    <!-- fs -->
    <bundle>mvn:org.platterfs/org.platterfs.fs.btrfs/${project.version}</bundle>
    <bundle>mvn:org.platterfs/org.platterfs.fs.exfat/${project.version}</bundle>
    <bundle>mvn:org.platterfs/org.platterfs.fs.ext/${project.version}</bundle>
    <bundle>mvn:org.platterfs/org.platterfs.fs.fat/${project.version}</bundle>
    <bundle>mvn:org.platterfs/org.platterfs.fs.host/${project.version}</bundle>
    <bundle>mvn:org.platterfs/org.platterfs.fs.iso9660/${project.version}</bundle>
    <bundle>mvn:org.platterfs/org.platterfs.fs.jffs2/${project.version}</bundle>
    <bundle>mvn:org.platterfs/org.platterfs.fs.memory/${project.version}</bundle>
    <bundle>mvn:org.platterfs/org.platterfs.fs.nfs/${project.version}</bundle>
    <bundle>mvn:org.platterfs/org.platterfs.fs.ntfs/${project.version}</bundle>
    <bundle>mvn:org.platterfs/org.platterfs.fs.reiserfs/${project.version}</bundle>
    <bundle>mvn:org.platterfs/org.platterfs.fs.sftp/${project.version}</bundle>
    <bundle>mvn:org.platterfs/org.platterfs.fs.signatures/${project.version}</bundle>
    <bundle>mvn:org.platterfs/org.platterfs.fs.sqlar/${project.version}</bundle>
    <bundle>mvn:org.platterfs/org.platterfs.fs.squashfs/${project.version}</bundle>
    <bundle>mvn:org.platterfs/org.platterfs.fs.tags/${project.version}</bundle>
    <bundle>mvn:org.platterfs/org.platterfs.fs.tar/${project.version}</bundle>
    <bundle>mvn:org.platterfs/org.platterfs.fs.ubifs/${project.version}</bundle>
    <bundle>mvn:org.platterfs/org.platterfs.fs.udf/${project.version}</bundle>
    <bundle>mvn:org.platterfs/org.platterfs.fs.xfs/${project.version}</bundle>
  </feature>

  <feature name="platter" version="${project.version}" description="The Vfs service, with every driver">
    <feature>platter-drivers</feature>
    <bundle dependency="true">mvn:com.github.ben-manes.caffeine/caffeine/${caffeine.version}</bundle>
    <bundle>mvn:org.platterfs/org.platterfs.core/${project.version}</bundle>
  </feature>

  <feature name="platter-shell" version="${project.version}" description="The commands">
    <feature>platter</feature>
    <bundle dependency="true">mvn:info.picocli/picocli/${picocli.version}</bundle>
    <bundle>mvn:org.platterfs/org.platterfs.shell/${project.version}</bundle>
  </feature>

  <!-- For a single command, the launcher starts the features below only if those above do not have it. -->

  <feature name="platter-nio" version="${project.version}" description="The java.nio.file services">
    <feature>platter</feature>
    <bundle>mvn:org.platterfs/org.platterfs.nio/${project.version}</bundle>
  </feature>

  <feature name="platter-deploy" version="${project.version}" description="The deploy folder and standing mounts">
    <feature>platter-shell</feature>
    <bundle dependency="true">mvn:org.apache.felix/org.apache.felix.configadmin/${configadmin.version}</bundle>
    <bundle>mvn:org.platterfs/org.platterfs.deploy/${project.version}</bundle>
  </feature>

  <feature name="platter-exports" version="${project.version}" description="The commands fuse and sftp">
    <feature>platter-shell</feature>
    <feature>platter-nio</feature>
    <bundle>mvn:org.platterfs/org.platterfs.export.fuse/${project.version}</bundle>
    <bundle>mvn:org.platterfs/org.platterfs.export.sftp/${project.version}</bundle>
  </feature>

  <feature name="platter-console" version="${project.version}" description="The commands in Gogo">
    <feature>platter-shell</feature>
    <bundle dependency="true">mvn:org.jline/jline/${jline.version}</bundle>
    <bundle dependency="true">mvn:org.apache.felix/org.apache.felix.gogo.runtime/${gogo.runtime.version}</bundle>
    <bundle dependency="true">mvn:org.apache.felix/org.apache.felix.gogo.command/${gogo.command.version}</bundle>
    <!-- Its activator would seize the terminal. The console uses its commands as a library. -->
    <bundle dependency="true" start="false">mvn:org.apache.felix/org.apache.felix.gogo.jline/${gogo.jline.version}</bundle>
    <bundle>mvn:org.platterfs/org.platterfs.console/${project.version}</bundle>
  </feature>
</features>
