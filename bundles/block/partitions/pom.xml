<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>org.platterfs</groupId>
    <artifactId>platter-bundles</artifactId>
    <version>0.1.0-SNAPSHOT</version>
    <relativePath>../..</relativePath>
  </parent>

  <artifactId>org.platterfs.block.partitions</artifactId>
  <description>MBR and GPT partition tables</description>

  <dependencies>
    <dependency>
      <groupId>org.platterfs</groupId>
      <artifactId>org.platterfs.api</artifactId>
    </dependency>
    <dependency>
      <groupId>org.platterfs</groupId>
      <artifactId>org.platterfs.support.conformance</artifactId>
    </dependency>
    <dependency>
      <groupId>org.platterfs</groupId>
      <artifactId>org.platterfs.support.disks</artifactId>
      <version>${project.version}</version>
    </dependency>
  </dependencies>
</project>
